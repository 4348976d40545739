// The machine's catalogs and proxies must not reach the tests.
for (const name of Object.keys(process.env)) {
  if (/^(XML_CATALOG_FILES|(https?|all|no)_proxy)$/i.test(name)) delete process.env[name];
}
