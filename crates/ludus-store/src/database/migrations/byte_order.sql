-- Gives the collation "C" to every text column of the tables named that lacks it.
DO $$
DECLARE
    statement TEXT;
BEGIN
    FOR statement IN
        SELECT format(
            'ALTER TABLE %s %s',
            attrelid::regclass,
            string_agg(format('ALTER COLUMN %I TYPE TEXT COLLATE "C"', attname), ', ')
        )
        FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
        WHERE relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
            AND relkind = 'r'
            AND relname = ANY (string_to_array('{tables}', ' '))
            AND atttypid = 'text'::regtype
            AND attcollation <> '"C"'::regcollation
            AND NOT attisdropped
        GROUP BY attrelid
    LOOP
        EXECUTE statement;
    END LOOP;
END $$;
