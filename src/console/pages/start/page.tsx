import { Lock } from "lucide-react";
import { useState } from "react";
import { useMay } from "../../api/queries.ts";
import { Card, Page } from "../../ui/layout.tsx";
import { Empty } from "../../ui/states.tsx";
import { ChosenFile } from "./chosen-file.tsx";
import { DropZone } from "./drop-zone.tsx";
import { Proposal } from "./proposal.tsx";
import { Samples } from "./samples.tsx";

export default function StartPage() {
  const [file, setFile] = useState<File>();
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
      <Samples />
    </Page>
  );
}
