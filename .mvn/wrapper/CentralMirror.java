import java.io.File;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Prints the URL of the mirror that a settings.xml has for Maven Central, or nothing. */
public final class CentralMirror {
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{env\\.([^}]+)}");

  public static void main(String[] arguments) throws Exception {
    NodeList mirrors =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new File(arguments[0]))
            .getElementsByTagName("mirror");
    String url = "";
    // As in Maven, a mirror of exactly "central" wins over the first one with a pattern.
    for (int index = 0; index < mirrors.getLength(); index++) {
      Element mirror = (Element) mirrors.item(index);
      List<String> repositories = List.of(text(mirror, "mirrorOf").split("\\s*,\\s*"));
      if (repositories.equals(List.of("central"))) {
        url = text(mirror, "url");
        break;
      }
      if (url.isEmpty()
          && !repositories.contains("!central")
          && repositories.stream().anyMatch(List.of("central", "*", "external:*")::contains)) {
        url = text(mirror, "url");
      }
    }
    System.out.print(url.replaceAll("/+$", ""));
  }

  private static String text(Element mirror, String name) {
    NodeList elements = mirror.getElementsByTagName(name);
    return VARIABLE
        .matcher(elements.getLength() == 0 ? "" : elements.item(0).getTextContent().strip())
        .replaceAll(
            match ->
                Matcher.quoteReplacement(
                    System.getenv().getOrDefault(match.group(1), match.group())));
  }
}
