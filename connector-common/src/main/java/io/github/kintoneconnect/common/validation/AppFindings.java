package io.github.kintoneconnect.common.validation;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.common.config.SettingException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** What the check of one app has found so far. It can be read while a late check still runs. */
public final class AppFindings {
  private final List<SettingException> mistakes = new CopyOnWriteArrayList<>();
  private final List<ConfigWarning> warnings = new CopyOnWriteArrayList<>();
  private volatile @Nullable Form form;

  AppFindings() {}

  /** Reads the app's form, and keeps it for the checks that need the forms of all apps. */
  public Form readForm(KintoneApp app) {
    Form read = app.form();
    form = read;
    return read;
  }

  /** Empty if Kintone did not give it. */
  public Optional<Form> form() {
    return Optional.ofNullable(form);
  }

  public void report(SettingException mistake) {
    mistakes.add(mistake);
  }

  public void warn(ConfigWarning warning) {
    warnings.add(warning);
  }

  List<SettingException> mistakes() {
    return List.copyOf(mistakes);
  }

  List<ConfigWarning> warnings() {
    return List.copyOf(warnings);
  }
}
