import { useMutation } from "@tanstack/react-query";
import { Download, FileUp, FolderOpen, Trash2 } from "lucide-react";
import { useRef, useState } from "react";
import { useSearchParams } from "react-router";
import type { Page as ListPage, StoredFile } from "../../../client/types.ts";
import { call, download, path, putFile } from "../../api/client.ts";
import { refresh, useMay } from "../../api/queries.ts";
import { usePages } from "../../api/use-pages.ts";
import { Button, Field, ShowMore } from "../../ui/controls.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { counted, time } from "../../ui/format.ts";
import { Card, Page } from "../../ui/layout.tsx";
import { Empty, Failure, Loaded, Progress } from "../../ui/states.tsx";

function FileLine({ file, database }: { file: StoredFile; database: string }) {
  const { filename, length, uploadDate } = file;
  const route = path`/files/${filename}`;
  const [isAsking, setAsking] = useState(false);
  const saving = useMutation({ mutationFn: () => download(route, { database }, filename) });
  const removing = useMutation({
    mutationFn: () => call("DELETE", route, { query: { database } }),
    onSettled: refresh,
  });
  return (
    <div className="row spread">
      <div style={{ overflowWrap: "anywhere" }}>
        <bdi>{filename}</bdi>
        <div className="muted small">
          {counted(length, "byte")}, stored {time(uploadDate)}
        </div>
        <Failure error={saving.error} />
      </div>
      <div className="row">
        <Button
          kind="quiet"
          icon={Download}
          aria-label={`Download ${filename}`}
          busy={saving.isPending}
          onClick={() => saving.mutate()}
        />
        {useMay("writer") && (
          <Button kind="quiet" icon={Trash2} aria-label={`Delete ${filename}`} onClick={() => setAsking(true)} />
        )}
      </div>
      {isAsking && (
        <Dialog
          title="Delete this file?"
          onClose={() => setAsking(false)}
          actions={
            <Button kind="bad" busy={removing.isPending} onClick={() => removing.mutate()}>
              Delete
            </Button>
          }
        >
          <p style={{ overflowWrap: "anywhere" }}>
            <bdi>{filename}</bdi> can then come back only from a backup.
          </p>
          <Failure error={removing.error} />
        </Dialog>
      )}
    </div>
  );
}

function Store({ database }: { database: string }) {
  const chooser = useRef<HTMLInputElement>(null);
  const [share, setShare] = useState(0);
  const storing = useMutation({
    /** Gives false, and sends nothing, where it would replace a file unasked. */
    async mutationFn({ file, replace }: { file: File; replace: boolean }) {
      setShare(0);
      const query = { database, prefix: file.name, limit: 1 };
      const [first] = (await call<ListPage<StoredFile>>("GET", "/files", { query })).items;
      if (!replace && first?.filename === file.name) return false;
      await putFile(path`/files/${file.name}`, { database, contentType: file.type || undefined }, file, setShare);
      return true;
    },
    onSettled: refresh,
  });
  const file = storing.variables?.file;
  return (
    <>
      <Button kind="primary" icon={FileUp} busy={storing.isPending} onClick={() => chooser.current!.click()}>
        Store a file
      </Button>
      <input
        ref={chooser}
        hidden
        type="file"
        onChange={({ target }) => {
          if (target.files?.[0]) storing.mutate({ file: target.files[0], replace: false });
          target.value = "";
        }}
      />
      {storing.isPending && <Progress label="Sending" share={share} />}
      <Failure error={storing.error} />
      {file && storing.data === false && (
        <Dialog
          title="Replace this file?"
          onClose={storing.reset}
          actions={
            <Button kind="bad" onClick={() => storing.mutate({ file, replace: true })}>
              Replace
            </Button>
          }
        >
          <p style={{ overflowWrap: "anywhere" }}>
            A file called <bdi>{file.name}</bdi> is stored already.
          </p>
        </Dialog>
      )}
    </>
  );
}

export default function FilesPage() {
  const [address, setAddress] = useSearchParams();
  const [typed, setTyped] = useState({ database: address.get("database") ?? "", prefix: address.get("prefix") ?? "" });
  const database = typed.database || "default";
  const list = usePages<ListPage<StoredFile>>("/files", { database, prefix: typed.prefix });
  const input = (name: keyof typeof typed, label: string, placeholder = "") => (
    <Field label={label}>
      {(id) => (
        <input
          id={id}
          value={typed[name]}
          placeholder={placeholder}
          onChange={({ target }) => {
            setTyped({ ...typed, [name]: target.value });
            setAddress({ ...typed, [name]: target.value }, { replace: true });
          }}
        />
      )}
    </Field>
  );
  return (
    <Page title="Files" actions={useMay("writer") && <Store database={database} />}>
      <Card>
        <div className="stack">
          <div className="row">
            {input("database", "Database", "default")}
            {input("prefix", "Names that start with")}
          </div>
          <Loaded query={list}>
            {({ pages }) =>
              pages[0]!.total === 0 ? (
                <Empty icon={FolderOpen} title="There are no such files">
                  Files are kept here as they are, such as the scans behind records. They are not matched.
                </Empty>
              ) : (
                pages.flatMap(({ items }) =>
                  items.map((file) => <FileLine key={file._id} file={file} database={database} />),
                )
              )
            }
          </Loaded>
          {list.hasNextPage && <ShowMore busy={list.isFetchingNextPage} onClick={() => list.fetchNextPage()} />}
        </div>
      </Card>
    </Page>
  );
}
