package io.github.kintoneconnect.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.UndocumentedBehaviour.AppOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AppListTest extends SimulatorFixture {
  private final RawApiClient user = user("sales-01");

  @ParameterizedTest
  @EnumSource(AppOrder.class)
  void pagesHoldEachOfAThousandAppsOnceUnlessTheOrderIsUnstable(AppOrder order) {
    IntStream.range(1, 1000).forEach(i -> kintone.createApp("App " + i));
    kintone.undocumented().appOrder(order);
    List<Long> ids = new ArrayList<>();
    for (int offset = 0; offset <= 1000; offset += 100) {
      ids.addAll(list("offset=" + offset));
    }
    assertThat(ids).hasSize(1000);
    assertThat(Set.copyOf(ids).size() == 1000).isEqualTo(order != AppOrder.UNSTABLE);
    assertThat(ids.equals(ids.stream().sorted().toList()))
        .isEqualTo(order == AppOrder.ID_ASCENDING);
  }

  @Test
  void filtersCombine() {
    kintone.createApp(AppSpec.named("Sales orders").code("SO").space(4));
    kintone.createApp(AppSpec.named("Purchase Orders").space(5));
    assertThat(list("name=ORDER")).containsExactly(2L, 3L);
    assertThat(list("name=order&spaceIds[0]=5")).containsExactly(3L);
    assertThat(list("codes[0]=SO")).containsExactly(2L);
    assertThat(list("codes[0]=so")).isEmpty();
    assertThat(list("ids[0]=1&ids[1]=3&limit=1&offset=1")).containsExactly(3L);
    assertThat(user.get("apps.json?limit=101").errorPaths()).containsExactly("limit");
    assertThat(user.get("apps.json?offset=-1").errorPaths()).containsExactly("offset");
  }

  @Test
  void aGuestAppIsListedWithItsSpaceAndOnlyACallToItTellsItApart() {
    kintone.createApp(AppSpec.named("Shared").space(4));
    kintone.createApp(AppSpec.named("Shared").guestSpace(5));
    assertThat(user.get("apps.json").json().findValuesAsText("spaceId"))
        .containsExactly("null", "4", "5");
    assertThat(user.get("app.json?id=2").outcome()).isEqualTo("200");
    assertThat(user.get("app.json?id=3").outcome()).isEqualTo("400 GAIA_IL23");
    assertThat(user.send("GET", "/k/guest/5/v1/apps.json", "").json().findValuesAsText("appId"))
        .containsExactly("3");
  }

  @Test
  void deletedAppsAndThoseWithoutViewOrAddPermissionAreLeftOut() {
    kintone.createApp("Add only").permit("sales-01", Permission.ADD);
    kintone.createApp("Closed").permit("sales-01");
    app.deleteApp();
    assertThat(list("")).containsExactly(2L);
  }

  private List<Long> list(String query) {
    return user.get("apps.json?" + query).json().findValuesAsText("appId").stream()
        .map(Long::valueOf)
        .toList();
  }
}
