export const currentTei = "tei:current";

/** Where Debian's and the TEI's own packages install the source. */
export const installedTei = "file:///usr/share/xml/tei/odd/p5subset.xml";

/** The address of `tei:x.y.z` or `tei:current`; any other reference is returned as it is. */
export function expandTeiUri(reference: string): string {
  const version = /^tei:(current|\d+(?:\.\d+)*)$/.exec(reference)?.[1];
  return version ? `https://www.tei-c.org/Vault/P5/${version}/xml/tei/odd/p5subset.xml` : reference;
}

/** A numbered release never changes. */
export function isNumberedRelease(url: string): boolean {
  return /^https?:\/\/(www\.)?tei-c\.org\/Vault\/P5\/\d+(\.\d+)+\//.test(url);
}

/** `tei:x.y.z`, for an address that `expandTeiUri` gives. */
export function releaseOf(url: string): string | undefined {
  const release = `tei:${/\/Vault\/P5\/([^/]+)\//.exec(url)?.[1]}`;
  return expandTeiUri(release) === url ? release : undefined;
}

export function adviceToFetch(url: string): string {
  const name = releaseOf(url) ?? url;
  return `Run "odd2rng fetch ${name}" once while online, or "odd2rng fetch ${name} --from FILE" if you have a copy of it`;
}
