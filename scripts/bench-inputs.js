const TEI = "http://www.tei-c.org/ns/1.0";

/** Ten renamed copies of a TEI source in one file, and an ODD that takes all of them. */
export function tenfold(p5subset) {
  const [, head, body, tail] = /^(.*?<body>)(.*)(<\/body>.*)$/s.exec(p5subset);
  const suffixes = ["", ..."123456789"].map((digit) => digit && `-${digit}`);
  const renamed = (suffix) =>
    body.replace(/<(?:(?:element|class|macro|data|module)(?:Spec|Ref)|memberOf|attRef)\s[^>]*>/g, (tag) => {
      const names = tag.startsWith("<attRef") ? /(\sclass="[^"]+)/g : /(\s(?:ident|key|module)="[^"]+)/g;
      return tag.replace(names, `$1${suffix}`);
    });

  const modules = new Set([...body.matchAll(/<\w+Spec[^>]*\smodule="([^"]+)"/g)].map(([, name]) => name));
  const references = suffixes.flatMap((suffix) =>
    [...modules].map((name) => `<moduleRef key="${name}${suffix}"/>`),
  );
  const start = suffixes.map((suffix) => `TEI${suffix}`).join(" ");
  return {
    source: head + suffixes.map(renamed).join("") + tail,
    odd: `<schemaSpec xmlns="${TEI}" ident="large" source="large.xml" start="${start}">${references.join("\n")}</schemaSpec>`,
  };
}

/** A valid TEI text of about this many bytes, with an element every 70 and with attribute values that vary. */
export function teiDocument(bytes) {
  const chapters = [];
  for (let n = 1, size = 0; size < bytes; n++) {
    const chapter = `<div type="chapter" xml:id="d${n}"><head>Chapter ${n}</head><pb n="${n}" facs="#page${n}"/>
<p>On <date when="${1700 + (n % 300)}-0${1 + (n % 9)}-1${n % 10}">that morning</date> the wind had gone round to the north, and
<persName ref="#person${n % 700}">the mate</persName> would not hear of leaving the roads before the tide had turned.</p>
<p>We lay off <placeName>the point</placeName> until evening, <hi rend="italic">doing nothing</hi>, and the cook, who had
<choice><sic>alwais</sic><corr>always</corr></choice> something to say, said it.<note place="foot">See the log.</note></p>
<lg><l>The anchor is up and the sails they are set,</l><l>And the pilot is paid and gone.</l></lg></div>\n`;
    chapters.push(chapter);
    size += chapter.length;
  }
  const header =
    "<fileDesc><titleStmt><title>Log</title></titleStmt><publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc></fileDesc>";
  return `<TEI xmlns="${TEI}"><teiHeader>${header}</teiHeader><text><body>${chapters.join("")}</body></text></TEI>\n`;
}
