package io.github.kintoneconnect.sink;

/** Each CDC tool's update and deletion of a row, which stands in the templates as COLUMNS. */
enum CdcProducer {
  DEBEZIUM(
      "{'op':'u','before':null,'after':{COLUMNS},'source':{'db':'d'}}",
      "{'op':'d','before':{COLUMNS},'after':null,'source':{'db':'d'}}"),
  DEBEZIUM_MONGODB(
      "{'op':'u','after':'{ESCAPED}','source':{'rs':'r'}}",
      "{'op':'d','before':'{ESCAPED}','after':null,'source':{'rs':'r'}}"),
  DEBEZIUM_CLOUD_EVENTS(
      "{'specversion':'1.0','type':'io.debezium.mysql.DataChangeEvent','iodebeziumop':'u','data':{'schema':null,'payload':{'after':{COLUMNS}}}}",
      "{'specversion':'1.0','type':'io.debezium.mysql.DataChangeEvent','iodebeziumop':'d','data':{'before':{COLUMNS},'after':null}}"),
  DEBEZIUM_REWRITE("{COLUMNS,'__deleted':'false'}", "{COLUMNS,'__deleted':'true'}"),
  DEBEZIUM_ADDED_OP("{COLUMNS,'__op':'u','__table':'t'}", "{COLUMNS,'__op':'d','__table':'t'}"),
  KSQLDB_ROW("{COLUMNS,'__DELETED':false}", "{COLUMNS,'__DELETED':true}"),
  KSQLDB_ENVELOPE(
      "{'OP':'u','BEFORE':null,'AFTER':{COLUMNS}}", "{'OP':'d','BEFORE':{COLUMNS},'AFTER':null}"),
  MAXWELL(
      "{'database':'d','table':'t','type':'update','data':{COLUMNS},'old':{'name':'x'}}",
      "{'database':'d','table':'t','type':'delete','data':{COLUMNS}}"),
  CANAL(
      "{'database':'d','table':'t','isDdl':false,'sql':'','type':'UPDATE','data':[{COLUMNS}]}",
      "{'database':'d','table':'t','isDdl':false,'sql':'','type':'DELETE','data':[{COLUMNS}],'old':null}"),
  TICDC_SIMPLE(
      "{'version':1,'database':'d','table':'t','type':'INSERT','data':{COLUMNS}}",
      "{'version':1,'database':'d','table':'t','type':'DELETE','old':{COLUMNS}}"),
  GOLDENGATE(
      "{'table':'S.T','op_type':'U','op_ts':'x','before':{},'after':{COLUMNS}}",
      "{'table':'S.T','op_type':'D','op_ts':'x','before':{COLUMNS}}"),
  GOLDENGATE_ROW("{'op_type':'U',COLUMNS}", "{'table':'S.T','op_type':'D','op_ts':'x',COLUMNS}"),
  ORACLE_CDC_AVRO_JSON(
      "{COLUMNS,'op_type':{'string':'R'}}", "{COLUMNS,'op_type':{'string':'D'},'scn':'1'}"),
  DMS(
      "{'data':{COLUMNS},'metadata':{'record-type':'data','operation':'load'}}",
      "{'data':{COLUMNS},'metadata':{'record-type':'data','operation':'delete'}}"),
  DMS_ROW("{'Op':'U',COLUMNS}", "{'Op':'D',COLUMNS}"),
  AIRBYTE(
      "{'_airbyte_stream':'t','_airbyte_data':{COLUMNS,'_ab_cdc_lsn':1,'_ab_cdc_deleted_at':null}}",
      "{'_airbyte_stream':'t','_airbyte_data':{COLUMNS,'_ab_cdc_deleted_at':'2024-07-05T00:00:00Z'}}"),
  AIRBYTE_FLAG_OUTSIDE(
      "{'_airbyte_data':{COLUMNS},'_ab_cdc_deleted_at':null}",
      "{'_airbyte_data':{COLUMNS},'_ab_cdc_deleted_at':'2024-07-05'}"),
  AIRBYTE_ROW(
      "{COLUMNS,'_ab_cdc_deleted_at':null}",
      "{COLUMNS,'_ab_cdc_deleted_at':'2024-07-05T00:00:00Z'}"),
  FIVETRAN(
      "{COLUMNS,'_fivetran_deleted':false,'_fivetran_synced':'x'}",
      "{COLUMNS,'_fivetran_deleted':true}"),
  DATASTREAM(
      "{'source_metadata':{'is_deleted':false},'payload':{COLUMNS}}",
      "{'source_metadata':{'change_type':'UPDATE-DELETE','is_deleted':true},'payload':{COLUMNS}}"),
  QLIK(
      "{'magic':'atMSG','type':'DT','headers':null,'message':{'data':{COLUMNS},'headers':{'operation':'UPDATE','columnMask':'03'}}}",
      "{'data':{COLUMNS},'beforeData':null,'headers':{'operation':'DELETE'}}"),
  QLIK_ROW("{'header__change_oper':'U',COLUMNS}", "{'header__change_oper':'D',COLUMNS}"),
  SQL_SERVER("{'__$operation':4,COLUMNS}", "{'__$operation':1,COLUMNS}"),
  MONGODB(
      "{'operationType':'replace','fullDocument':{COLUMNS},'documentKey':{'_id':1}}",
      "{'operationType':'delete','documentKey':{COLUMNS}}");

  private final String update;
  private final String deletion;

  CdcProducer(String update, String deletion) {
    this.update = update;
    this.deletion = deletion;
  }

  String update(String key) {
    return fill(update, "'key':'" + key + "','name':'new'");
  }

  String deletion(String key) {
    return fill(deletion, "'key':'" + key + "','name':null");
  }

  private static String fill(String template, String columns) {
    return template
        .replace("COLUMNS", columns)
        .replace("ESCAPED", columns.replace("'", "\\'"))
        .replace('\'', '"');
  }
}
