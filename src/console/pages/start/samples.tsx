import { useMutation } from "@tanstack/react-query";
import { Play } from "lucide-react";
import { useNavigate } from "react-router";
import { call, path } from "../../api/client.ts";
import { refresh, useGet } from "../../api/queries.ts";
import type { Page, Sample } from "../../api/types.ts";
import { schemaPage } from "../../ui/addresses.ts";
import { Button } from "../../ui/controls.tsx";
import { Card } from "../../ui/layout.tsx";
import { Failure, Loaded } from "../../ui/states.tsx";

export function Samples() {
  const samples = useGet<Page<Sample>>("/samples");
  const navigate = useNavigate();
  const loading = useMutation({
    mutationFn: ({ name }: Sample) => call("POST", path`/samples/${name}`),
    onSuccess: refresh,
  });
  const load = (sample: Sample) =>
    loading.mutate(sample, { onSuccess: () => void navigate(schemaPage(sample.schema)) });
  return (
    <>
      <p className="muted divider">or look around with a sample</p>
      <Failure error={loading.error} />
      <Loaded query={samples}>
        {({ items }) => (
          <div className="columns">
            {items.map((sample) => (
              <Card key={sample.name} title={sample.title} note={sample.description}>
                <Button
                  icon={Play}
                  disabled={loading.isPending}
                  busy={loading.isPending && loading.variables === sample}
                  onClick={() => load(sample)}
                >
                  Load the {sample.title.toLowerCase()} sample
                </Button>
              </Card>
            ))}
          </div>
        )}
      </Loaded>
    </>
  );
}
