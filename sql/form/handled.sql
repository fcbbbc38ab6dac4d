SELECT handled.*, cas, name_th, reportable OR band != 'under 1 t' AS major
FROM handled JOIN substances USING (substance)
WHERE year = $year AND coalesce(facility_id = $facility, true) AND handled.prtr_no IS NOT NULL
ORDER BY facility_id, handled.prtr_no, substance;
