CREATE VIEW trends AS
SELECT
    this.year, this.substance, this.prtr_no, this.pathway, this.kind, this.point_kg, this.non_point_kg, this.kg,
    before.kg AS previous_kg,
    this.kg - before.kg AS change_kg,
    100 * (this.kg - before.kg) / nullif(before.kg, 0) AS change_pct,
    this.partial_kg > 0 OR coalesce(this.year > closed_through_year, false) AS partial,
    before.partial_kg > 0 OR coalesce(before.year > closed_through_year, false) AS previous_partial
FROM national_totals AS this
CROSS JOIN settings
LEFT JOIN national_totals AS before
    ON before.year = this.year - 1 AND before.substance = this.substance AND before.pathway = this.pathway;
COMMENT ON VIEW trends IS 'Each national total against that of the year before.';
COMMENT ON COLUMN trends.partial IS 'Whether the total includes a partial log, or its year is not closed.';
COMMENT ON COLUMN trends.previous_partial IS 'The same, for the year before.';
