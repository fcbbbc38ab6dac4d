-- How has SOx to air developed in each part of the country?
SELECT zone, year, sum(kg) AS kg, sum(partial_kg) AS partial_kg
FROM regional_totals JOIN regions USING (region)
WHERE substance = 'SOx' AND pathway = 'air'
GROUP BY ALL
ORDER BY zone, year;
