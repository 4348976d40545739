<?xml version="1.0" encoding="UTF-8"?>
<!-- The templates that the equiv elements of letters.odd name. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns="http://www.tei-c.org/ns/1.0">
  <xsl:template name="ship">
    <name type="ship"><xsl:apply-templates select="@* | node()"/></name>
  </xsl:template>

  <xsl:template name="underlined">
    <hi rend="underline"><xsl:apply-templates/></hi>
  </xsl:template>

  <xsl:template name="underlined-twice">
    <hi rend="double-underline"><xsl:apply-templates/></hi>
  </xsl:template>
</xsl:stylesheet>
