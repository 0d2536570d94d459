-- The roles that may read a table.
SELECT DISTINCT to_json(CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)::text
FROM pg_class, aclexplode(relacl) WHERE oid = $1::regclass AND privilege_type = 'SELECT'
