-- A verdict does not reach what was found, or opened again, after the archive was written.
UPDATE {findings} SET status = $2, accepted_size = NULL
WHERE group_id = $1::uuid AND opened_at <= $3::timestamptz
  AND CASE $2 WHEN 'open' THEN status = 'accepted' ELSE status IN ('new', 'open') END
RETURNING 1
