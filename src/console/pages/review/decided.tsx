import { useMutation } from "@tanstack/react-query";
import { History, Undo2 } from "lucide-react";
import { Link } from "react-router";
import { withdraw } from "../../api/decisions.ts";
import { refresh, useMay, useSchemaName } from "../../api/queries.ts";
import type { Page, Pair, RecordView } from "../../api/types.ts";
import { usePages } from "../../api/use-pages.ts";
import { nameOf, Origin } from "../../records/origin.tsx";
import { entityPage } from "../../ui/addresses.ts";
import { Button } from "../../ui/controls.tsx";
import { number, time } from "../../ui/format.ts";
import { Card, numeric, Table, unseen } from "../../ui/layout.tsx";
import { Empty, Failure, Loading } from "../../ui/states.tsx";

const RecordCell = ({ of }: { of: RecordView }) => (
  <td>
    <div>
      <Link to={entityPage(useSchemaName(), of.entityId ?? "")}>{nameOf(of)}</Link>
    </div>
    <Origin of={of} />
  </td>
);

export function Decided({ status }: { status: string }) {
  const list = usePages<Page<Pair>>("/review", { schema: useSchemaName(), status, limit: 50 });
  const mayDecide = useMay("reviewer");
  const withdrawing = useMutation({ mutationFn: withdraw, onSettled: refresh });
  if (!list.data) return list.error ? <Failure error={list.error} retry={list.refetch} /> : <Loading />;
  const pairs = list.data.pages.flatMap((page) => page.items);
  return (
    <>
      <Failure error={withdrawing.error ?? list.error} />
      <Card flush>
        {pairs.length === 0 ? (
          <Empty icon={History} title={`No pair has been ${status} yet`} />
        ) : (
          <Table label="Decided pairs" head={["Record", "Other record", numeric("Score"), "Decided", unseen("Action")]}>
            {pairs.map(({ id, a, b, score, decision }) => (
              <tr key={id}>
                <RecordCell of={a} />
                <RecordCell of={b} />
                <td className="numeric">{number(score)}</td>
                <td>
                  {decision!.by}
                  <div className="muted small unbroken">{time(decision!.at)}</div>
                </td>
                <td className="numeric">
                  {mayDecide && (
                    <Button
                      kind="quiet"
                      icon={Undo2}
                      disabled={withdrawing.isPending}
                      onClick={() => withdrawing.mutate(decision!.id)}
                    >
                      Withdraw
                    </Button>
                  )}
                </td>
              </tr>
            ))}
          </Table>
        )}
      </Card>
      {list.hasNextPage && (
        <div className="row centre">
          <Button busy={list.isFetchingNextPage} onClick={() => list.fetchNextPage()}>
            Show more
          </Button>
        </div>
      )}
    </>
  );
}
