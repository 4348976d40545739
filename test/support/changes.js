/** A change to the element p of the example's library. `more` holds further attributes of the elementSpec. */
export const change = (inner, more = "") =>
  `<elementSpec ident="p" mode="change"${more}>${inner}</elementSpec>`;
export const content = (model) => change(`<content>${model}</content>`);
export const attDef = (attributes, inner = "") =>
  change(`<attList><attDef ${attributes}>${inner}</attDef></attList>`);
