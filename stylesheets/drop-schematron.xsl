<?xml version="1.0" encoding="UTF-8"?>
<!-- Takes out embedded Schematron, with its keys, functions and Quick Fixes, and keeps other annotations. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:sch="http://purl.oclc.org/dsdl/schematron" xmlns:old="http://www.ascc.net/xml/schematron"
    xmlns:sqf="http://www.schematron-quickfix.com/validator/process">
  <xsl:mode on-no-match="shallow-copy"/>

  <xsl:template match="sch:* | old:* | sqf:* | xsl:*"/>

  <!-- The indentation of what is taken out. -->
  <xsl:template match="text()[not(normalize-space())]
      [following-sibling::node()[1][self::sch:* | self::old:* | self::sqf:* | self::xsl:*]]"/>
</xsl:stylesheet>
