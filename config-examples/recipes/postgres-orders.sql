CREATE TABLE orders (
  order_no       text PRIMARY KEY,
  customer       text NOT NULL,
  ordered_on     date NOT NULL,
  deliver_at     timestamptz,
  items          jsonb,  -- [{"商品名": "ボールペン 黒", "単価": 98.5, "数量": 2}]
  note           text,
  -- A column that is named after its field code needs no entry in field.renames.
  配送オプション text[],
  送料           numeric(10, 2) DEFAULT 500,
  為替レート     numeric,
  出荷日時       timestamp,
  受付時刻       time
);

-- Without this, a change of order_no loses the row's large (TOASTed) values.
ALTER TABLE orders REPLICA IDENTITY FULL;

CREATE PUBLICATION kintone FOR TABLE orders;
CREATE ROLE debezium LOGIN REPLICATION;
GRANT SELECT ON orders TO debezium;
