-- Entries of models and rules that are gone would stay for ever.
WITH stale AS (DELETE FROM {table} WHERE kept_at < now() - interval '100 days' AND key <> $1)
INSERT INTO {table} (key, premises, content, kept_at) VALUES ($1, $2, $3, now())
ON CONFLICT (key) DO UPDATE SET (premises, content, kept_at) = (excluded.premises, excluded.content, excluded.kept_at)
