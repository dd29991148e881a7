// The smallest DMN files that import one another.

/** It has one decision, called `name`. Each of `imports` is the name of another such file. */
export function dmn(name, expression, imports = []) {
  const version = 'https://www.omg.org/spec/DMN/20191111/MODEL/';
  const imported = (other) => `<import name="${other}" namespace="urn:${other}" importType="${version}"/>`;
  const required = (other) =>
    `<informationRequirement><requiredDecision href="urn:${other}#${other}"/></informationRequirement>`;
  return `<definitions xmlns="${version}" name="${name}" namespace="urn:${name}">${imports.map(imported).join('')}
<decision id="${name}" name="${name}"><variable name="${name}"/>${imports.map(required).join('')}
<literalExpression><text>${expression}</text></literalExpression></decision></definitions>`;
}
