package io.github.kintoneconnect.common.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.client.AppAccess;
import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.connection.Secret;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigValue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommonConfigTest {
  /** Settings are separated by semicolons, and lose their {@code kintone.} to fit the line. */
  private static Map<String, String> settings(String overrides) {
    Map<String, String> settings =
        new HashMap<>(
            Map.of(
                "kintone.base.url", "https://example.cybozu.com", "kintone.api.token", "s3cret"));
    for (String pair : overrides.split(";")) {
      String[] parts = pair.split("=", 2);
      settings.put(parts[0].startsWith("field.") ? parts[0] : "kintone." + parts[0], parts[1]);
    }
    return settings;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "base.url= | kintone.base.url | Set the tenant's address",
        "base.url=https://example.cybozu.com/k/12/ | kintone.base.url | 12 as the app id",
        "api.token= | kintone.api.token | App 7 has no credentials",
        "api.token=s3cret s3cret | kintone.api.token | separate tokens with commas",
        "app.7.api.token=s3cretあ | kintone.app.7.api.token | outside ASCII",
        "api.token=1,2,3,4,5,6,7,8,9,10 | kintone.api.token | 1 to 9",
        "username=u;password=s3cret | kintone.username | clashes with kintone.api.token",
        "api.token=;username=u | kintone.password | because kintone.username is set",
        "api.token=;oauth.client.id=c;oauth.client.secret=s3cret | kintone.oauth.refresh.token | is needed",
        "api.token=;oauth.client.id=c;oauth.client.secret=s3cret;oauth.refresh.token=s3cret;basic.auth.username=u | kintone.basic.auth.username | Authorization header",
        "guest.space.id=abc | kintone.guest.space.id | is not an id",
        "app.7.guest.space.id=https://example.cybozu.com/k/guest/4/12/ | kintone.app.7.guest.space.id | 4 as the guest space id",
        "proxy.host=http://u:s3cret@proxy.example.com:3128 | kintone.proxy.host | host name alone",
        "proxy.host=proxy.example.com;base.url=http://localhost:1 | kintone.proxy.host | plain HTTP",
        "proxy.port=many | kintone.proxy.port | Not a number",
        "ssl.keystore.location=absent.pfx;ssl.keystore.password=s3cret | kintone.ssl.keystore.location | no such file",
        "field.renames=a | field.renames | Write from:to",
        "field.renames=a:b,a:c | field.renames | renamed twice",
        "field.renames=氏名:name、住所:address | field.renames | full-width comma"
      })
  void aMistakeLandsOnItsSettingWithTheFixAndNoSecret(
      String overrides, String setting, String fix) {
    Map<String, List<String>> mistakes = Configs.mistakes(settings(overrides));

    assertThat(mistakes).containsOnlyKeys(setting);
    assertThat(mistakes.get(setting))
        .singleElement()
        .asString()
        .contains(fix)
        .doesNotContain("s3cret");
  }

  @Test
  void ordinarySpellingsWork() {
    CommonConfig config =
        Configs.of(
            settings(
                "api.token= a ,　b,;guest.space.id= １２ ;username=;field.renames= 氏名 ： name , ns:key:code,"));

    assertThat(config.app(7, "kintone.app", "kintone.app.7.").access())
        .isEqualTo(
            new AppAccess(
                7, 12L, new Credentials.ApiTokens(List.of(new Secret("a"), new Secret("b")))));
    assertThat(config.renames().pairs()).isEqualTo(Map.of("氏名", "name", "ns:key", "code"));
  }

  @Test
  void anAppsOwnSettingsWinAndAreNotPrinted() {
    ConfiguredApp app =
        Configs.of(settings("guest.space.id=1;app.7.guest.space.id=2;app.7.api.token=own-s3cret"))
            .app(7, "kintone.apps", "kintone.app.7.");

    assertThat(app.access())
        .isEqualTo(new AppAccess(7, 2L, Credentials.ApiTokens.parse("own-s3cret")));
    assertThat(app.credentialsSetting()).isEqualTo("kintone.app.7.api.token");
    assertThat(app.toString()).doesNotContain("s3cret");
  }

  @Test
  void everySecretIsAPassword() {
    assertThat(Configs.DEFINITION.configKeys().values())
        .filteredOn(key -> key.name.matches(".*(token|password|secret)"))
        .hasSize(8)
        .allMatch(key -> key.type == ConfigDef.Type.PASSWORD);
  }

  private enum Work {
    ROUTINE,
    BACKLOG
  }

  @Test
  void aChoiceIsReadInAnyCaseAndListsItsOptions() {
    EnumSetting<Work> choice = new EnumSetting<>(Work.class);
    ConfigDef definition = new ConfigDef();
    new SettingGroup(definition, "Group")
        .add(
            "work", "Work", ConfigDef.Type.STRING, "routine", choice, ConfigDef.Importance.LOW, "");

    assertThat(
            choice.read(new AbstractConfig(definition, Map.of("work", " BACKLOG "), false), "work"))
        .isEqualTo(Work.BACKLOG);
    ConfigValue wrong =
        new ConfigErrors(definition, Map.of("work", "idle")).result().configValues().get(0);
    assertThat(wrong.errorMessages())
        .containsExactly("work: \"idle\" is not an option. Use one of routine, backlog.");
    assertThat(wrong.recommendedValues()).containsExactly("routine", "backlog");
  }
}
