import { z } from "zod";
import { CAUSES } from "@/server/alerts/causes";
import {
  channelInput,
  describeChannels,
  emailInput,
  removeChannel,
  saveEmail,
  saveWebhook,
  webhookInput,
} from "@/server/alerts/channels";
import { listAlerts } from "@/server/alerts/list-alerts";
import { sendTest } from "@/server/alerts/senders";
import { pageInput } from "@/server/db/paging";
import { procedure, router } from "../procedure";

const manage = procedure("alerts:manage");
const onChannel = manage.input(z.object({ channel: channelInput }));

export const alerts = router({
  channels: manage.query(() => describeChannels()),
  causes: manage.query(() => Object.values(CAUSES).map(({ name }) => name)),
  list: manage.input(pageInput).query(({ input }) => listAlerts(input)),
  saveEmail: manage.input(emailInput).mutation(({ ctx, input }) => saveEmail(ctx.actor, input)),
  saveWebhook: manage.input(webhookInput).mutation(({ ctx, input }) => saveWebhook(ctx.actor, input.url)),
  remove: onChannel.mutation(({ ctx, input }) => removeChannel(ctx.actor, input.channel)),
  test: onChannel.mutation(({ ctx, input }) => sendTest(ctx.actor, input.channel)),
});
