import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common'

@Injectable()
export class ApiKeyGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    const given = context.switchToHttp().getRequest().headers['x-api-key']
    return given !== undefined && given === process.env.API_KEY
  }
}
