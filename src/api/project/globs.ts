import picomatch from "picomatch";

interface Glob {
  /** Whether a file is meant. Its path has forward slashes. */
  matches(path: string): boolean;
  /** Whether a file within this folder could be meant. */
  enters(folder: string): boolean;
}

/** A glob that does not end in a star means all that is in a folder which it matches, too. */
export function compileGlob(written: string): Glob {
  // Parentheses are part of a name, as in "Letters (1)", unless they follow one of the signs of an extended glob.
  const pattern = written.replace(/\\.|[@?!*+]\([^()]*\)|[()]/g, (token) =>
    token.length === 1 ? `[${token}]` : token,
  );
  const whole = pattern.endsWith("*") ? pattern : `${pattern.replace(/\/$/, "")}/**`;
  const isMatch = picomatch([pattern, whole]);
  const hasSlashInGroup = /[{(][^})]*\//.test(whole);
  const segments = whole.split("/");
  const anyDepthAt = hasSlashInGroup ? 0 : segments.indexOf("**");
  const namesHidden = /(^|[/{,(|])\./.test(whole);
  return {
    matches: (path) => isMatch(path),
    enters: (folder) =>
      folder.split("/").every((name, depth) => {
        if (anyDepthAt >= 0 && depth >= anyDepthAt) return namesHidden || !name.startsWith(".");
        const segment = segments[depth];
        return segment !== undefined && depth < segments.length - 1 && picomatch.isMatch(name, segment);
      }),
  };
}
