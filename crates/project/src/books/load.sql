SELECT id, rule, to_json(rule_aliases)::text AS rule_aliases, tolerance, status, severity, group_id, group_title, seen,
       accepted_as::text, accepted_size, comment, note, first_seen, last_seen, opened_at
FROM {findings} {lock}
