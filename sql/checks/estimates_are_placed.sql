SELECT estimate_id, facility_id, region, substance, model
FROM new_estimates
WHERE year IS NULL OR kind IS NULL OR model IS NULL OR formula IS NULL OR coalesce(len(lineage), 0) = 0
    OR region IS NULL OR region NOT IN (SELECT region FROM regions)
    OR substance IS NULL OR substance NOT IN (SELECT substance FROM substances);
