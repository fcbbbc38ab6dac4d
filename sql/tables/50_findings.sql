CREATE TABLE findings AS FROM staged_findings ORDER BY kg DESC NULLS LAST, code, year, facility_id, substance, message;
COMMENT ON TABLE findings IS 'What a reviewer should look at, the largest mass first. A finding removes no figure.';
COMMENT ON COLUMN findings.code IS 'The kind of finding.';
COMMENT ON COLUMN findings.kg IS 'The mass at stake, where there is one.';
COMMENT ON COLUMN findings.file IS 'The inbox file, with its sheet.';
COMMENT ON COLUMN findings.message IS 'What was found, and what to ask.';
