<?xml version="1.0" encoding="UTF-8"?>
<!-- Leaves only RELAX NG: no documentation, default values, equiv, Schematron or comments. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:rng="http://relaxng.org/ns/structure/1.0">
  <xsl:mode on-no-match="shallow-copy"/>

  <xsl:template match="*[not(self::rng:*)] | @*[namespace-uri()] | rng:*/comment()"/>

  <!-- The indentation of what is taken out. -->
  <xsl:template match="rng:*[not(self::rng:value | self::rng:param)]/text()[not(normalize-space())]
      [following-sibling::node()[1][self::comment() or self::*[not(self::rng:*)]]]"/>
</xsl:stylesheet>
