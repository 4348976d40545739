<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up text, valid under starter.odd. -->
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>A voyage</title></titleStmt>
      <publicationStmt><p>Unpublished.</p></publicationStmt>
      <sourceDesc><p>Born digital.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <div type="chapter">
        <head>The voyage out</head>
        <p>We left on <date when="1871-03-04">the fourth of March</date>, in <hi rend="underlined">very</hi> fair weather.</p>
      </div>
    </body>
  </text>
</TEI>
