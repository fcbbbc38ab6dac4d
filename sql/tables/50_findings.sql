-- Filled by sql/review/2_findings.sql, once the quality checks have run.
CREATE TABLE findings (
    finding_id VARCHAR, rank BIGINT, code VARCHAR, year INTEGER, facility_id VARCHAR, source_id VARCHAR, region VARCHAR,
    substance VARCHAR, pathway VARCHAR, kg DOUBLE, file VARCHAR, line UINTEGER, message VARCHAR,
    accepted BOOLEAN, accepted_reason VARCHAR
);
COMMENT ON TABLE findings IS 'What a reviewer should look at, the largest mass first. A finding removes no figure.';
COMMENT ON COLUMN findings.rank IS 'Place by the mass at stake, from 1. Accepted findings come last.';
COMMENT ON COLUMN findings.code IS 'The kind of finding.';
COMMENT ON COLUMN findings.kg IS 'The mass at stake, where there is one.';
COMMENT ON COLUMN findings.file IS 'The inbox file, with its sheet.';
COMMENT ON COLUMN findings.message IS 'What was found, and what to ask.';
COMMENT ON COLUMN findings.accepted IS 'Whether the inbox table accepted_findings has its finding_id.';
COMMENT ON COLUMN findings.accepted_reason IS 'The reviewer''s reason.';
