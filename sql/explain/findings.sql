-- Those about this figure, and those about its facility or region that name no other year, substance or pathway.
SELECT finding_id, code, facility_id, source_id, message, accepted_reason
FROM findings LEFT JOIN (SELECT facility_id, region AS facility_region FROM facilities) USING (facility_id)
WHERE coalesce(year = $year, true) AND coalesce(substance = $substance, true) AND coalesce(pathway = $pathway, true)
    AND CASE
        WHEN $facility IS NOT NULL THEN facility_id = $facility
        WHEN facility_id IS NOT NULL THEN substance IS NOT NULL AND coalesce(facility_region = $region, true)
        ELSE year IS NOT NULL AND coalesce(region = $region, true)
    END
ORDER BY rank;
