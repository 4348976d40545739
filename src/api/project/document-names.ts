/** Whether a file in a named folder is taken for a document. */
export function isDocumentName(name: string): boolean {
  return /\.(xml|tei|mei)$/i.test(name);
}

export function isGlob(name: string): boolean {
  return /[*?[{]/.test(name);
}
