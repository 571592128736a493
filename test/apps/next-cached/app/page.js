import { log } from "slogline";

export default function Page() {
  log.withFormat("json").info("rendering");
  log.timer("rendered").end();
  return <p>hello</p>;
}
