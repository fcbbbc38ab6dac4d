SELECT 'facilities', facility_id FROM facilities GROUP BY ALL HAVING count(*) > 1
UNION ALL SELECT 'substances', substance FROM substances GROUP BY ALL HAVING count(*) > 1
UNION ALL SELECT 'regions', region FROM regions GROUP BY ALL HAVING count(*) > 1
UNION ALL SELECT 'handled', facility_id FROM new_handled GROUP BY year, facility_id, substance HAVING count(*) > 1
UNION ALL
SELECT 'regional_totals', substance FROM regional_totals GROUP BY year, region, substance, pathway HAVING count(*) > 1;
