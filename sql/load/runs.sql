INSERT INTO runs BY NAME
SELECT unnest(from_json(?, '[{
    "started_at": "TIMESTAMP", "finished_at": "TIMESTAMP", "status": "VARCHAR", "software_version": "VARCHAR",
    "files_read": "BIGINT", "error": "VARCHAR"
}]'), recursive := true);
