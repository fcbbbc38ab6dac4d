SELECT
    count(DISTINCT file), count(DISTINCT file) FILTER (status = 'rejected'),
    sum(rows_accepted), sum(rows_superseded), sum(rows_rejected), (SELECT count(*) FROM findings WHERE NOT accepted)
FROM files;
