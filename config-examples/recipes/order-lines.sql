CREATE TABLE orders (
  order_no   text PRIMARY KEY,
  customer   text NOT NULL,
  ordered_on date NOT NULL
);

-- The order's key is part of the primary key. So each tombstone names its record, and a line that
-- moves to another order is removed from the old one.
CREATE TABLE order_lines (
  order_no   text REFERENCES orders ON DELETE CASCADE ON UPDATE CASCADE,
  line_no    integer,
  product    text NOT NULL,
  unit_price numeric(10, 2),
  quantity   integer,
  PRIMARY KEY (order_no, line_no)
);

ALTER TABLE orders REPLICA IDENTITY FULL;
ALTER TABLE order_lines REPLICA IDENTITY FULL;

CREATE PUBLICATION kintone FOR TABLE orders, order_lines;
CREATE ROLE debezium LOGIN REPLICATION;
GRANT SELECT ON orders, order_lines TO debezium;
