package io.github.kintoneconnect.sink.event;

import com.fasterxml.jackson.databind.JsonNode;

/** Parses a message that a converter left as text or bytes, or says which format it is in. */
final class MessageText {
  private MessageText() {}

  /** Text from StringConverter, which decodes any bytes without complaint. */
  static JsonNode parse(String text) {
    if (text.indexOf('\uFFFD') >= 0 || text.indexOf('\0') >= 0) {
      refuseBinaryFormats(text);
      throw new BadEventException(
          text.indexOf('\0') >= 0
              ? "The value holds NUL characters, so it is UTF-16 or a binary format such as Avro that was read as UTF-8. For UTF-16 use ByteArrayConverter; otherwise set value.converter to the converter for that format."
              : "The value holds U+FFFD, which stands for bytes in another encoding, such as Shift_JIS, or in a binary format. Produce UTF-8, or set value.converter.converter.encoding (windows-31j for Shift_JIS), or use the converter for that format.");
    }
    return EventJson.parse(text);
  }

  static JsonNode parse(byte[] bytes) {
    try {
      return EventJson.parse(UnicodeText.decode(bytes));
    } catch (UnicodeText.NotUnicodeException e) {
      refuseBinaryFormats(UnicodeText.start(bytes));
      throw new BadEventException(
          "The value "
              + e.getMessage()
              + ". If it is Shift_JIS, produce UTF-8, or use StringConverter with value.converter.converter.encoding=windows-31j. If it is a binary format, set value.converter to the converter for it.");
    } catch (BadEventException notJson) {
      refuseBinaryFormats(UnicodeText.start(bytes));
      throw notJson;
    }
  }

  private static void refuseBinaryFormats(String start) {
    // A schema registry's frame is a zero and a schema id, whose first bytes are zero too.
    if (start.startsWith("\0\0")
        && !start.startsWith("\0\0\0{")
        && !start.startsWith("\0\0\u00FE\u00FF")) {
      throw new BadEventException(
          "The value starts with a schema registry's id, so it is Avro, Protobuf or JSON Schema. Set value.converter to the converter for that format, such as AvroConverter.");
    } else if (start.startsWith("Obj\1")) {
      throw new BadEventException(
          "The value is a whole Avro file. Send one record in each message, and set value.converter to an Avro converter.");
    } else if (start.startsWith("\u001F\u008B") || start.startsWith("\u001F\uFFFD")) {
      throw new BadEventException(
          "The value is compressed with gzip. Send plain JSON, and compress with the producer's compression.type.");
    }
  }
}
