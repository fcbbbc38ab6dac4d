-- A row of the lake's uncertainties that names nothing, most likely through a typing slip.
SELECT
    'reference/uncertainties.csv' AS file,
    format('"{}" is no basis, model, category or factor_id of any estimate, so it has no effect. Check its name.', applies_to) AS message
FROM staged_uncertainty_assumptions
WHERE added AND lower(applies_to) NOT IN (
    SELECT lower(coalesce(unnest([factor_id, category, model, basis || ' ' || method]), ''))
    FROM (SELECT DISTINCT factor_id, category, model, basis, method FROM estimates)
);
