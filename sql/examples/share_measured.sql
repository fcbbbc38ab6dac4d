-- How much of each substance's point releases in the latest year was measured?
SELECT
    substance, pathway, sum(kg) AS kg,
    round(100 * sum(measured_kg) / nullif(sum(kg), 0), 1) AS measured_pct
FROM facility_totals
WHERE kind = 'release' AND year = (SELECT max(year) FROM national_totals)
GROUP BY ALL
ORDER BY kg DESC;
