/** Matches a sticky expression at one offset of a text. Its `lastIndex` is then the end of the match. */
export function matchAt(expression: RegExp, text: string, offset: number): RegExpExecArray | null {
  expression.lastIndex = offset;
  return expression.exec(text);
}
