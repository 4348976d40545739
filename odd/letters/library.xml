<?xml version="1.0" encoding="UTF-8"?>
<!-- A small source: the specifications that letters.odd selects from. It follows TEI's names, and is not TEI P5. -->
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>A small library for correspondence</title></titleStmt>
      <publicationStmt><p>Part of odd2rng, under the MIT licence.</p></publicationStmt>
      <sourceDesc><p>Written as an example.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <schemaSpec ident="library" start="text">
        <moduleSpec ident="base"><desc>Classes and datatypes.</desc></moduleSpec>
        <moduleSpec ident="prose"><desc>Paragraphs and phrases.</desc></moduleSpec>
        <moduleSpec ident="letters"><desc>The parts of a letter.</desc></moduleSpec>

        <dataSpec ident="data.word" module="base">
          <desc>a word without spaces.</desc>
          <content><dataRef name="token" restriction="\S+"/></content>
        </dataSpec>
        <dataSpec ident="data.date" module="base">
          <desc>a day, a month or a year.</desc>
          <content>
            <alternate>
              <dataRef name="date"/>
              <dataRef name="gYearMonth"/>
              <dataRef name="gYear"/>
            </alternate>
          </content>
        </dataSpec>

        <classSpec ident="att.global" module="base" type="atts">
          <desc>gives the attributes that every element has.</desc>
          <attList>
            <attDef ident="xml:id">
              <desc>identifies the element, so that others can point to it.</desc>
              <datatype><dataRef name="ID"/></datatype>
            </attDef>
            <attDef ident="xml:lang">
              <desc>names the language of the content.</desc>
              <datatype><dataRef name="language"/></datatype>
            </attDef>
            <attDef ident="rend">
              <gloss>rendition</gloss>
              <desc>says how the passage looks on the page.</desc>
              <datatype maxOccurs="unbounded"><dataRef key="data.word"/></datatype>
            </attDef>
          </attList>
        </classSpec>
        <classSpec ident="att.typed" module="base" type="atts">
          <desc>gives an attribute for sorting elements into kinds.</desc>
          <attList>
            <attDef ident="type">
              <desc>says what kind it is.</desc>
              <datatype><dataRef key="data.word"/></datatype>
            </attDef>
          </attList>
        </classSpec>
        <classSpec ident="model.phrase" module="base" type="model">
          <desc>groups what may stand within a sentence.</desc>
        </classSpec>
        <classSpec ident="model.pLike" module="base" type="model">
          <desc>groups paragraphs and what may stand between them.</desc>
        </classSpec>
        <macroSpec ident="macro.phrases" module="base">
          <desc>text mixed with phrases.</desc>
          <content>
            <alternate minOccurs="0" maxOccurs="unbounded">
              <textNode/>
              <classRef key="model.phrase"/>
            </alternate>
          </content>
        </macroSpec>

        <elementSpec ident="p" module="prose">
          <gloss>paragraph</gloss>
          <gloss xml:lang="es">párrafo</gloss>
          <desc>holds one paragraph.</desc>
          <desc xml:lang="es">contiene un párrafo.</desc>
          <classes><memberOf key="att.global"/><memberOf key="model.pLike"/></classes>
          <content><macroRef key="macro.phrases"/></content>
        </elementSpec>
        <elementSpec ident="hi" module="prose">
          <gloss>highlighted</gloss>
          <desc>marks words that the writer made stand out.</desc>
          <classes><memberOf key="att.global"/><memberOf key="model.phrase"/></classes>
          <content><macroRef key="macro.phrases"/></content>
        </elementSpec>
        <elementSpec ident="name" module="prose">
          <desc>holds the name of a person, a place or a thing.</desc>
          <classes><memberOf key="att.global"/><memberOf key="att.typed"/><memberOf key="model.phrase"/></classes>
          <content><macroRef key="macro.phrases"/></content>
        </elementSpec>
        <elementSpec ident="date" module="prose">
          <desc>holds a date in the writer's own words.</desc>
          <classes><memberOf key="att.global"/><memberOf key="model.phrase"/></classes>
          <content><textNode/></content>
          <attList>
            <attDef ident="when">
              <desc>gives the date in standard form.</desc>
              <datatype><dataRef key="data.date"/></datatype>
            </attDef>
          </attList>
        </elementSpec>
        <elementSpec ident="note" module="prose">
          <desc>holds an editor's remark.</desc>
          <classes><memberOf key="att.global"/><memberOf key="model.phrase"/></classes>
          <content><macroRef key="macro.phrases"/></content>
        </elementSpec>
        <elementSpec ident="figure" module="prose">
          <desc>stands for a drawing.</desc>
          <classes><memberOf key="att.global"/><memberOf key="model.pLike"/></classes>
          <content><elementRef key="p" minOccurs="0" maxOccurs="unbounded"/></content>
        </elementSpec>

        <elementSpec ident="text" module="letters">
          <desc>holds one letter.</desc>
          <classes><memberOf key="att.global"/><memberOf key="att.typed"/></classes>
          <content>
            <sequence>
              <elementRef key="dateline" minOccurs="0"/>
              <elementRef key="salute" minOccurs="0"/>
              <classRef key="model.pLike" maxOccurs="unbounded"/>
              <elementRef key="signed" minOccurs="0"/>
            </sequence>
          </content>
        </elementSpec>
        <elementSpec ident="dateline" module="letters">
          <desc>says where and when the letter was written.</desc>
          <classes><memberOf key="att.global"/></classes>
          <content><macroRef key="macro.phrases"/></content>
        </elementSpec>
        <elementSpec ident="salute" module="letters">
          <desc>holds the greeting.</desc>
          <classes><memberOf key="att.global"/></classes>
          <content><macroRef key="macro.phrases"/></content>
        </elementSpec>
        <elementSpec ident="signed" module="letters">
          <desc>holds the signature.</desc>
          <classes><memberOf key="att.global"/></classes>
          <content><macroRef key="macro.phrases"/></content>
        </elementSpec>
      </schemaSpec>
    </body>
  </text>
</TEI>
