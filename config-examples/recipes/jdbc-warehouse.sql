-- The JDBC sink creates its tables in the schema that is named after its role.
CREATE ROLE warehouse LOGIN;
CREATE SCHEMA warehouse AUTHORIZATION warehouse;
