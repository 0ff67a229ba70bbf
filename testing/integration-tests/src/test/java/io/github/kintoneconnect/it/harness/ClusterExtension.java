package io.github.kintoneconnect.it.harness;

import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/** Keeps one shared cluster for the whole run and one view of it per test. JUnit closes both. */
final class ClusterExtension implements ParameterResolver, AfterTestExecutionCallback {
  private static final Namespace NAMESPACE = Namespace.create(ClusterExtension.class);

  @Override
  public ExtensionContextScope getTestInstantiationExtensionContextScope(ExtensionContext root) {
    return ExtensionContextScope.TEST_METHOD;
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return parameter.getParameter().getType() == TestCluster.class;
  }

  @Override
  public TestCluster resolveParameter(ParameterContext parameter, ExtensionContext context) {
    SharedCluster shared =
        context
            .getRoot()
            .getStore(NAMESPACE)
            .computeIfAbsent(SharedCluster.class, key -> new SharedCluster(), SharedCluster.class);
    return context
        .getStore(NAMESPACE)
        .computeIfAbsent(
            context.getUniqueId(),
            key -> new TestCluster(shared, context.getRequiredTestClass()),
            TestCluster.class);
  }

  @Override
  public void afterTestExecution(ExtensionContext context) {
    TestCluster cluster = context.getStore(NAMESPACE).get(context.getUniqueId(), TestCluster.class);
    if (cluster != null) {
      context
          .getExecutionException()
          .ifPresent(
              failure ->
                  cluster.logExcerpts().forEach(it -> failure.addSuppressed(new WorkerLog(it))));
    }
  }

  /** Carries a piece of a log into the failure report. */
  private static final class WorkerLog extends RuntimeException {
    WorkerLog(String excerpt) {
      super(excerpt, null, false, false);
    }
  }
}
