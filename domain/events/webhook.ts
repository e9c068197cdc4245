export const WEBHOOK_STATUSES = ['enabled', 'paused', 'disabled'] as const;
export const WEBHOOK_DELIVERY_STATUSES = ['pending', 'delivered', 'failed'] as const;
export interface Redelivery {
  since: string;
  after: number;
  through: number;
  onlyUndelivered: boolean;
}
