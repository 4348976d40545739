import { expect, test } from "vitest";
import { compileOdd } from "../../dist/lib/api/compile-odd.js";
import { renderSchema } from "../../dist/lib/api/render.js";
import { Run } from "../../dist/lib/api/run.js";
import { nodeHost } from "../../dist/lib/host/node/host.js";
import { Side } from "../../dist/lib/relaxng/compare/side.js";
import { documentOfItem } from "../../dist/lib/relaxng/compare/witness.js";
import { RelaxNgValidator } from "../../dist/lib/relaxng/validate/validator.js";
import { serializeNode } from "../../dist/lib/xml/serialize.js";
import { folderWith, run } from "../support/files.js";
import { generate } from "./generate.js";
import { corpus } from "./shared.js";

const pool = new Map();

test.for(corpus)(
  "$name: Xerces and libxml2 load its conversions, and accept its documents",
  async (entry, { skip }) => {
    const job = new Run({ host: nodeHost, pool }, entry.options);
    const compiled = await job.attempt(async () => compileOdd(await job.read(entry.odd), entry.options, job));
    if (!compiled && !entry.reference) skip("it does not compile");

    const [xsd, dtd] = await Promise.all(
      ["xsd", "dtd"].map((to) => renderSchema({ schema: compiled }, to, `file:///out.${to}`, {}, job)),
    );
    const side = new Side(compiled.checked);
    const validator = new RelaxNgValidator(compiled.checked);
    const roots = [1, 2].flatMap((seed) => generate(side, seed, 500) ?? []).map(documentOfItem);
    expect(roots.map((root) => validator.accepts(root))).not.toContain(false);

    const main = /targetNamespace="([^"]*)"/.exec(xsd.text)?.[1];
    const hint = `xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:${main ? `schemaLocation="${main} ` : 'noNamespaceSchemaLocation="'}out.xsd"`;
    const texts = roots.map((root) => serializeNode(root));
    const cwd = folderWith({
      ...Object.fromEntries(xsd.companions),
      "out.xsd": xsd.text,
      "out.dtd": dtd.text,
      ...Object.fromEntries(
        texts.flatMap((text, index) => [
          [`${index}.hinted`, text.replace(/^<[^\s/>]+/, `$& ${hint}`)],
          [`${index}.xml`, withPrefixesOf(dtd.text, text)],
        ]),
      ),
    });

    const names = (extension) => texts.map((_, index) => `${index}.${extension}`);
    const [xerces, libxml2] = await Promise.all([
      run("SAXCount", ["-v=always", "-n", "-s", "-f", ...names("hinted")], { cwd }),
      run("xmllint", ["--nonet", "--noout", "--dtdvalid", "out.dtd", ...names("xml")], { cwd }),
    ]);
    expect(texts.length).toBeGreaterThan(0);
    expect([xerces.status, xerces.stderr.slice(0, 1000)]).toEqual([0, ""]);
    // A document that cannot do without a wildcard has names that no DTD can declare.
    const complaints = libxml2.stderr
      .split("\n")
      .filter(
        (line) =>
          /error|warning/.test(line) && !/(element|attribute|element \S+ of element) other\b/.test(line),
      );
    expect(complaints.slice(0, 5)).toEqual([]);
  },
);

/** A DTD knows one prefix for each namespace. */
function withPrefixesOf(dtd, text) {
  return text.replace(/<[^<>]* xmlns:n\d[^<>]*>/g, (tag) => {
    const declared = [...tag.matchAll(/xmlns:(n\d+)="([^"]*)"/g)];
    return declared.reduce((renamed, [, prefix, ns]) => {
      const fixed =
        [...dtd.matchAll(/xmlns:(\S+) CDATA #FIXED "([^"]*)"/g)].find((match) => match[2] === ns)?.[1] ??
        prefix;
      return renamed.replaceAll(` ${prefix}:`, ` ${fixed}:`).replace(`xmlns:${prefix}=`, `xmlns:${fixed}=`);
    }, tag);
  });
}
