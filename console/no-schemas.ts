// Stands in for zod in the browser bundle. The money module declares schemas beside its arithmetic, and the console
// parses nothing with them. The real library would be most of the bundle, and its probe for `eval` breaks the CSP.

const unused = (): undefined => undefined;

export { unused as enum, unused as object, unused as string };
