// tap hooks the loading of every module, for coverage and TypeScript, which these tests do not use. The hooks run on
// a second thread and double the time that a test file takes to start, and tap has no setting that leaves them all out.
require('node:module').register = () => {};
