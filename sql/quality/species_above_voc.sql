-- Organic species that add up to more than the total they are part of: at a source, or at the facility if the
-- total is declared. Carbon with hydrogen or a halogen, up to the molar mass of hexachlorobutadiene, is organic here.
WITH totals AS MATERIALIZED (
    SELECT year, facility_id, source_id, substance, basis = 'declared' AS declared, sum(kg) AS total_kg
    FROM new_estimates SEMI JOIN staged_voc_totals USING (substance)
    WHERE chosen AND pathway = 'air' AND source_class = 'point'
    GROUP BY ALL
    HAVING NOT bool_or(partial)
), species AS (
    SELECT year, facility_id, source_id, kg
    FROM new_estimates SEMI JOIN totals USING (year, facility_id)
    WHERE chosen AND pathway = 'air' AND NOT accidental AND substance IN (
        SELECT substance
        FROM substances
        WHERE regexp_full_match(formula, 'C\d*(H|Cl|F|Br)(\d|H|Cl|F|Br|I|N|O|S)*') AND formula != 'CH4'
            AND molar_mass_g_mol <= 261
    )
)
SELECT
    year, facility_id, totals.source_id, substance, 'air' AS pathway, sum(kg) - total_kg AS kg,
    format(
        'The organic species add up to {} kg, more than the total of {} kg. '
        || 'Ask whether the total is given as carbon or propane, or leaves a source out.',
        shown(sum(kg)), shown(total_kg)
    ) AS message
FROM totals JOIN species USING (year, facility_id)
WHERE declared OR totals.source_id IS NOT DISTINCT FROM species.source_id
GROUP BY year, facility_id, totals.source_id, substance, total_kg
HAVING sum(kg) > 1.01 * total_kg;
