<?xml version="1.0" encoding="UTF-8"?>
<!-- Lists a flat schema's elements and their attributes, as a Markdown table. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:report="urn:odd2rng:report" xpath-default-namespace="http://relaxng.org/ns/structure/1.0">
  <xsl:output method="text"/>

  <xsl:key name="defines" match="define" use="report:key(ancestor::grammar[1], @name)"/>

  <!-- Worked out once for each define, because most elements share their classes. -->
  <xsl:variable name="own" as="map(*)"
      select="map:merge(//define ! map:entry(generate-id(), report:parts(.)))"/>

  <xsl:template match="/">
    <xsl:text>| Element | Attributes |&#10;| --- | --- |&#10;</xsl:text>
    <xsl:for-each select="//element">
      <xsl:sort select="lower-case(report:names(.)[1])"/>
      <xsl:variable name="attributes" select="report:attributes(report:parts(.), map {}) ! report:names(.)"/>
      <xsl:value-of select="'| ' || string-join(report:names(.), ', ') || ' | '
          || string-join(sort(distinct-values($attributes)), ', ') || ' |&#10;'"/>
    </xsl:for-each>
  </xsl:template>

  <xsl:function name="report:key" as="xs:string">
    <xsl:param name="grammar" as="element()?"/>
    <xsl:param name="name" as="xs:string"/>
    <xsl:sequence select="generate-id($grammar) || ' ' || normalize-space($name)"/>
  </xsl:function>

  <xsl:function name="report:names" as="xs:string+">
    <xsl:param name="owner" as="element()"/>
    <xsl:variable name="names" select="$owner/(@name, name, choice[1]/name) ! normalize-space()"/>
    <xsl:sequence select="if ($owner/@name or not($owner/anyName | $owner/nsName) and exists($names))
        then $names else '(any)'"/>
  </xsl:function>

  <!-- The attributes in a pattern, and the defines that it refers to, outside its elements. -->
  <xsl:function name="report:parts" as="element()*">
    <xsl:param name="pattern" as="element()"/>
    <xsl:sequence select="$pattern/* ! (
        if (self::attribute) then .
        else if (self::ref) then key('defines', report:key(ancestor::grammar[1], @name))
        else if (self::parentRef) then key('defines', report:key(ancestor::grammar[2], @name))
        else if (self::element or self::define) then ()
        else report:parts(.))"/>
  </xsl:function>

  <xsl:function name="report:attributes" as="element()*">
    <xsl:param name="parts" as="element()*"/>
    <xsl:param name="seen" as="map(*)"/>
    <xsl:variable name="new" select="distinct-values($parts[self::define] ! generate-id())[not($seen(.))]"/>
    <xsl:sequence select="$parts[self::attribute], if (empty($new)) then () else
        report:attributes($new ! $own(.), map:merge(($seen, $new ! map:entry(., true()))))"/>
  </xsl:function>
</xsl:stylesheet>
