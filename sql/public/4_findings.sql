-- The run's summary must say first that nothing can be published. Accepting such a finding would mend nothing.
UPDATE findings SET rank = rank + (SELECT count(*) FROM withheld_faults);
INSERT INTO findings BY NAME
SELECT
    'withheld_fault' AS code, file, line, false AS accepted,
    'Nothing is published until this is mended. ' || problem AS message,
    row_number() OVER (ORDER BY file, line, problem) AS rank,
    upper('F' || sha256(concat(file, line))[:10] || '-' || sha256(problem)[:6]) AS finding_id
FROM withheld_faults;
