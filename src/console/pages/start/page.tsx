import { Lock } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { useMay } from "../../api/queries.ts";
import { useCurrentSchema } from "../../shell/current-schema.ts";
import { schemaPage } from "../../ui/addresses.ts";
import { Card, Page } from "../../ui/layout.tsx";
import { Empty } from "../../ui/states.tsx";
import { ChosenFile } from "./chosen-file.tsx";
import { DropZone } from "./drop-zone.tsx";
import { Proposal } from "./proposal.tsx";
import { Samples } from "./samples.tsx";

export default function StartPage() {
  const [file, setFile] = useState<File>();
  const current = useCurrentSchema();
  if (!useMay("admin")) {
    return (
      <Page title="Welcome">
        <Card>
          <Empty icon={Lock} title="Starting a new schema needs an admin’s key">
            Choose a schema in the sidebar, or ask an admin to load a file.
          </Empty>
        </Card>
      </Page>
    );
  }
  if (file) {
    return (
      <ChosenFile file={file} onCancel={() => setFile(undefined)}>
        {(reading, load) => <Proposal reading={reading} load={load} />}
      </ChosenFile>
    );
  }
  return (
    <Page
      title="Find the duplicates in a file"
      lead="onefold works out what each column holds, and shows you before it loads anything."
    >
      <DropZone onFile={setFile} />
      {current !== "" && (
        <p className="muted">
          This starts a new schema. To match the file with the records of {current},{" "}
          <Link to={schemaPage(current, "add")}>add it there</Link>.
        </p>
      )}
      <Samples />
    </Page>
  );
}
