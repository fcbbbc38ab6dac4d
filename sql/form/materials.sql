FROM handled_materials
WHERE year = $year AND coalesce(facility_id = $facility, true)
ORDER BY facility_id, substance, material;
