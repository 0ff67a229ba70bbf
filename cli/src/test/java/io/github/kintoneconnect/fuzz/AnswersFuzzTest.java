package io.github.kintoneconnect.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.error.ApiError;
import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.InputError;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormJson;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordsJson;
import io.github.kintoneconnect.client.write.RecordDeletion;
import io.github.kintoneconnect.client.write.RecordUpdate;
import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.client.write.WriteJson;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.SourceConfig;
import io.github.kintoneconnect.source.message.ConversionContext;
import io.github.kintoneconnect.source.message.MessageContent;
import io.github.kintoneconnect.source.message.SourceRecordFactory;
import io.github.kintoneconnect.source.read.FormMapping;
import io.github.kintoneconnect.source.scan.MessageOperation;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.connect.json.JsonConverter;
import org.junit.jupiter.api.Test;

/** What Kintone, or something in between, might answer. */
class AnswersFuzzTest {
  private static final List<String> REFUSALS =
      List.of(
          """
          {"results":[{},{"code":"CB_VA01","id":"a1","message":"入力内容が正しくありません。","errors":{
           "records[3].record.table.value[0].value.row_number.value":{"messages":["数字でなければなりません。"]},
           "records[0].record[key].values[1].code":{"messages":["必須です。"]},"ids[2]":{"messages":[]}}}]}
          """,
          "{\"code\":\"GAIA_DA02\",\"id\":\"b2\",\"message\":\"Locked.\"}",
          "{\"error\":\"invalid_grant\",\"error_description\":\"Expired.\"}");

  private static AppConfig source(String... modes) {
    Map<String, String> settings = Tenant.settings(modes);
    settings.put("kintone.apps", "1");
    return new SourceConfig(settings).app(1);
  }

  @Test
  void aPageIsRefusedOrBecomesMessagesThatAConverterTakes() {
    List<SourceRecordFactory> formats =
        Stream.of(
                source(),
                source("decimal.handling.mode", "double", "key.field", "key"),
                source("nested.handling.mode", "json", "temporal.handling.mode", "iso"))
            .map(config -> new FormMapping(config, Tenant.FORM, NumberPrecision.DEFAULT).messages())
            .toList();
    JsonConverter converter = new JsonConverter();
    converter.configure(Map.of("schemas.enable", "false"), false);
    Fuzz.check(
        1_500,
        mutator -> mutator.json(Tenant.PAGES),
        IOException.class,
        answer -> {
          try (JsonParser json = Tenant.JSON.createParser(answer.getBytes(UTF_8))) {
            for (KintoneRecord record :
                RecordsJson.page(json, Optional.empty(), Optional.empty()).records()) {
              for (SourceRecordFactory messages : formats) {
                MessageContent message =
                    messages.of(
                        record,
                        MessageOperation.CHANGE,
                        new ConversionContext((key, most) -> Optional.empty()));
                assertThat(
                        converter.fromConnectData("t", message.value().schema(), message.value()))
                    .isNotEmpty();
              }
            }
          }
        });
  }

  @Test
  void aFormIsRefusedOrGivesBothConnectorsTheirLayout() {
    AppConfig source = source("field.name.adjustment.mode", "avro");
    TopicRoute route =
        new SinkConfig(Tenant.settings("kintone.app", "1", "kintone.update.key", "key"))
            .routes()
            .of("t", "t");
    String both =
        "{\"form\":" + Tenant.FORM_ANSWER + ",\"settings\":" + Tenant.SETTINGS_ANSWER + "}";
    Fuzz.check(
        500,
        mutator -> mutator.json(List.of(both)),
        IOException.class,
        answer -> {
          JsonNode tree = Tenant.JSON.readTree(answer);
          Form form = FormJson.form(tree.path("form"));
          NumberPrecision precision = FormJson.numberPrecision(tree.path("settings"));
          try {
            assertThat(
                    new FormMapping(source, form, precision).messages().valueSchema().field("_id"))
                .isNotNull();
            assertThat(
                    new io.github.kintoneconnect.sink.convert.WritableForm(route, form, precision)
                        .key())
                .isEqualTo("key");
          } catch (SettingException unsuitable) {
            throw new IOException(unsuitable.getMessage(), unsuitable);
          }
        });
  }

  @Test
  void theResultsOfAWriteAreRefusedOrAccountForEveryRecord() {
    List<WriteRequest> writes =
        List.of(
            new WriteRequest.Insert(List.of(Map.of())),
            new WriteRequest.Update(
                List.of(new RecordUpdate(new UpdateTarget.Id(4), Map.of(), null)), false),
            new WriteRequest.Delete(List.of(new RecordDeletion(5, null))));
    String sound =
        "{\"results\":[{\"ids\":[\"3\"],\"revisions\":[\"1\"]},{\"records\":[{\"id\":\"4\",\"revision\":\"2\",\"operation\":\"UPDATE\"}]},{}]}";
    Fuzz.check(
        2_000,
        mutator -> mutator.json(List.of(sound)),
        IOException.class,
        answer ->
            assertThat(WriteJson.bulkResults(Tenant.JSON.readTree(answer), writes).subList(0, 2))
                .allSatisfy(saved -> assertThat(saved).hasSize(1)));
  }

  @Test
  void anyRefusalIsClassifiedAndDescribedOnOneLine() {
    Fuzz.check(
        3_000,
        mutator -> mutator.json(REFUSALS),
        JsonProcessingException.class,
        answer -> {
          Optional<ApiError> error = ApiError.in(Tenant.JSON.readTree(answer));
          assertThat(
                  FailureClassifier.refused("write to app 1", true, 400, error.orElse(null))
                      .getMessage())
              .contains("app 1")
              .doesNotContain("\n", "\r");
          for (InputError input : error.map(ApiError::inputErrors).orElse(List.of())) {
            assertThat(input.recordIndex().orElse(0)).isNotNegative();
            assertThat(input.field()).hasSizeLessThanOrEqualTo(input.path().length());
          }
        });
  }
}
