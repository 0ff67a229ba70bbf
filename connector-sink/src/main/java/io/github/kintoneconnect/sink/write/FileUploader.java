package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.record.AttachedFile;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.sink.compare.RowAndFileIds;
import io.github.kintoneconnect.sink.convert.FileUpload;
import io.github.kintoneconnect.sink.plan.WritePlan;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Uploads the new files of one attempt at a plan. An upload serves one record, and may not survive
 * a rollback, so none is used twice.
 */
final class FileUploader implements UnaryOperator<FieldValue> {
  private final KintoneApp app;
  private final Map<String, FileUpload> uploads = new HashMap<>();

  FileUploader(KintoneApp app, WritePlan plan) {
    this.app = app;
    plan.outcomes().forEach(outcome -> uploads.putAll(outcome.change().uploads()));
  }

  @Override
  public FieldValue apply(FieldValue value) {
    return uploads.isEmpty()
        ? value
        : RowAndFileIds.replaceFiles(value, files -> files.stream().map(this::file).toList());
  }

  private AttachedFile file(AttachedFile file) {
    FileUpload upload = uploads.get(file.fileKey());
    return upload == null
        ? file
        : new AttachedFile(
            app.upload(file.name(), file.contentType(), upload.content()),
            file.name(),
            file.contentType(),
            file.size());
  }
}
