-- The relation $1, and all that it reads if it is a view.
WITH RECURSIVE under (relation) AS (
    SELECT $1::oid
    UNION
    SELECT used.refobjid FROM under
    JOIN pg_rewrite rewrite ON rewrite.ev_class = under.relation AND rewrite.ev_type = '1'
    JOIN pg_depend used ON used.classid = 'pg_rewrite'::regclass AND used.objid = rewrite.oid
    WHERE used.refclassid = 'pg_class'::regclass
)
SELECT to_json(relation::regclass::text)::text FROM under
