// Which files hold DMN.

/** Camunda also names them `.dmn.xml` and `.dmn11.xml`. */
export const DMN_FILE = /\.dmn(?:(?:11)?\.xml)?$/i;
