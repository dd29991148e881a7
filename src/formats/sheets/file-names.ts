// Which files hold sheets, and how a path names one sheet of a workbook: `rates.xlsx#Express`.

export const WORKBOOK_FILE = /\.(xlsx|xlsm|ods)(#[^/]+)?$/i;
/** Known only so that they can be refused with the mend. */
export const UNREADABLE_WORKBOOK = /\.(xls|xlsb|numbers)(#[^/]+)?$/i;
export const SHEET_FILE = new RegExp(String.raw`\.[ct]sv$|${WORKBOOK_FILE.source}|${UNREADABLE_WORKBOOK.source}`, 'i');

export function splitSheetPath(path: string): { file: string; sheet: string | undefined } {
  const at = /\.(?:xls[xmb]?|ods|numbers)#(?=[^/]+$)/i.exec(path);
  const end = at ? at.index + at[0].length : 0;
  return at ? { file: path.slice(0, end - 1), sheet: path.slice(end) } : { file: path, sheet: undefined };
}

export const fileOf = (path: string): string => splitSheetPath(path).file;
