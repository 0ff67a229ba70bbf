package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.common.config.SettingException;
import org.apache.kafka.connect.errors.ConnectException;

/**
 * A person must change a setting, a permission or the app. No event is at fault, and the same
 * events can safely be tried again, which is what {@code app.failure.mode=isolate} does.
 */
public final class AppSetupException extends ConnectException {
  public AppSetupException(String problem) {
    super(problem);
  }

  public AppSetupException(SettingException cause) {
    super(String.valueOf(cause.getMessage()), cause);
  }
}
