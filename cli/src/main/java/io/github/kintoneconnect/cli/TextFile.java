package io.github.kintoneconnect.cli;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.event.UnicodeText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** A file's text, as editors on any system save it. */
record TextFile(String name, String text) {
  static final String STANDARD_INPUT = "-";
  private static final int MAX_BYTES = 64 << 20;
  private static final Pattern STRAY_MARKS = Pattern.compile("(?<![^\\r\\n])\\uFEFF+|\\x1A\\z");

  static TextFile read(String file, InputStream standardInput) {
    String name = file.equals(STANDARD_INPUT) ? "The input" : UserText.quote(file);
    try (InputStream in =
        file.equals(STANDARD_INPUT) ? standardInput : Files.newInputStream(Path.of(file))) {
      byte[] bytes = in.readNBytes(MAX_BYTES);
      if (in.read() >= 0) {
        throw new InputException(name + " is larger than 64 MB. Try a part of it.");
      }
      return new TextFile(name, withoutStrayMarks(name, UnicodeText.decode(bytes)));
    } catch (UnicodeText.NotUnicodeException e) {
      throw new InputException(
          name
              + " "
              + e.getMessage()
              + ". If it is Shift_JIS or another code page, save it as UTF-8.");
    } catch (NoSuchFileException | InvalidPathException e) {
      throw new InputException(name + " does not exist. Check the path.");
    } catch (AccessDeniedException e) {
      throw new InputException(name + " may not be read by this user. Check its permissions.");
    } catch (IOException e) {
      throw new InputException(name + " cannot be read. Check that it is a file, not a folder.");
    }
  }

  /** Joining files leaves byte-order marks at the start of lines, and on Windows a final Ctrl-Z. */
  private static String withoutStrayMarks(String name, String text) {
    if (text.contains("\u001b$B")) {
      throw new InputException(name + " is ISO-2022-JP. Save it as UTF-8.");
    } else if (text.indexOf('\0') >= 0) {
      throw new InputException(
          name
              + " holds NUL characters, so it is binary or mixes UTF-16 with other text. Save it as UTF-8 text.");
    }
    return STRAY_MARKS.matcher(text).replaceAll("");
  }
}
