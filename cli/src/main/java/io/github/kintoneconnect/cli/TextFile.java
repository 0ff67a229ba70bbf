package io.github.kintoneconnect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.client.text.UserText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** A file's text, as editors on any system save it. */
record TextFile(String name, String text) {
  static final String STANDARD_INPUT = "-";
  private static final int MAX_BYTES = 64 << 20;

  static TextFile read(String file, InputStream standardInput) {
    String name = file.equals(STANDARD_INPUT) ? "The input" : UserText.quote(file);
    try (InputStream in =
        file.equals(STANDARD_INPUT) ? standardInput : Files.newInputStream(Path.of(file))) {
      byte[] bytes = in.readNBytes(MAX_BYTES);
      if (in.read() >= 0) {
        throw new InputException(name + " is larger than 64 MB. Try a part of it.");
      }
      String text = charset(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      return new TextFile(name, text.startsWith("\uFEFF") ? text.substring(1) : text);
    } catch (CharacterCodingException e) {
      throw new InputException(
          name + " is not UTF-8. If it is Shift_JIS or another code page, save it as UTF-8.");
    } catch (NoSuchFileException e) {
      throw new InputException(name + " does not exist.");
    } catch (IOException | InvalidPathException e) {
      throw new InputException(name + " cannot be read: " + UserText.oneLine(e.toString()));
    }
  }

  /** UTF-16 shows in its byte-order mark, or in the zero half of a first ASCII character. */
  private static Charset charset(byte[] bytes) {
    if (bytes.length < 2) {
      return UTF_8;
    }
    if (bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE)) {
      return StandardCharsets.UTF_16LE;
    }
    return bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF)
        ? StandardCharsets.UTF_16BE
        : UTF_8;
  }
}
