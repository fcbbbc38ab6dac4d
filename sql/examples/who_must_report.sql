-- How many facilities must report each substance, year by year?
SELECT year, prtr_no, substance, count(*) AS facilities, sum(kg) AS handled_kg
FROM handled
WHERE reportable
GROUP BY ALL
ORDER BY year DESC, facilities DESC, prtr_no;
