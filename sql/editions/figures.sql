SELECT year, facility_id, category, region, substance, pathway, sum(kg) AS kg FROM releases GROUP BY ALL;
