-- Which national totals moved most on the year before? Incomplete years are left out.
SELECT year, substance, pathway, previous_kg, kg, change_pct
FROM trends
WHERE change_pct IS NOT NULL AND NOT partial AND NOT previous_partial
ORDER BY abs(change_pct) DESC
LIMIT 20;
