-- The role that the server and workers use. It can read and write rows, and cannot drop a table or its guard.
-- Run this as a superuser in the application's database, with the tables' owner named:
--   psql --dbname=rdm --set=owner=rdm --set=password=... --file=roles.sql
\set ON_ERROR_STOP on
SELECT 'CREATE ROLE rdm_app' WHERE NOT EXISTS (SELECT FROM pg_roles WHERE rolname = 'rdm_app') \gexec
ALTER ROLE rdm_app LOGIN PASSWORD :'password';
REVOKE CREATE ON SCHEMA public FROM PUBLIC;
GRANT USAGE, CREATE ON SCHEMA public TO :"owner";
GRANT USAGE ON SCHEMA public TO rdm_app;
GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO rdm_app;
GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO rdm_app;
ALTER DEFAULT PRIVILEGES FOR ROLE :"owner" GRANT SELECT, INSERT, UPDATE, DELETE ON TABLES TO rdm_app;
ALTER DEFAULT PRIVILEGES FOR ROLE :"owner" GRANT USAGE ON SEQUENCES TO rdm_app;
